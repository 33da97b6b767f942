Feature: Reading other versions

  Background:
    Given having executed:
      """
      CREATE (a:Old {_key: 'a', n: 1})-[:T]->({_key: 'b'}), (a)-[:T]->({_key: 'c'})
      """
    Given having executed:
      """
      MATCH (a {_key: 'a'}), (c {_key: 'c'})
      DETACH DELETE c SET a.n = 2 REMOVE a:Old CREATE (a)-[:T]->({_key: 'd'})
      """

  Scenario: Linked now and not then
    When executing query:
      """
      MATCH (a)-->(b) WHERE NOT (a)-->(b) AS OF 'HEAD~1' RETURN key(b) AS b
      """
    Then the result should be, in any order:
      | b |
      | 'd' |

  Scenario: Linked then and not now
    When executing query:
      """
      MATCH (a)-->(b) AS OF 'HEAD~1' WHERE NOT EXISTS { (a)-->(b) } RETURN key(b) AS b
      """
    Then the result should be, in any order:
      | b |
      | 'c' |

  Scenario: A variable keeps the version that bound it
    When executing query:
      """
      MATCH (now {n: 2}) MATCH (now:Old {n: 1}), (old {_key: key(now)}) AS OF 'HEAD~1'
      RETURN now.n, old.n, now = old AS same
      """
    Then the result should be, in any order:
      | now.n | old.n | same |
      | 2 | 1 | true |

  Scenario: One relationship in two versions
    When executing query:
      """
      MATCH ()-[r]->(b) MATCH ()-[r]->() AS OF 'HEAD~1' RETURN key(b) AS b
      """
    Then the result should be, in any order:
      | b |
      | 'b' |

  Scenario: Bringing a node back
    When executing query:
      """
      MATCH (old {_key: 'c'}) AS OF 'HEAD~1' CREATE (n {_key: key(old)}) RETURN n = old AS same
      """
    Then the result should be, in any order:
      | same |
      | true |

  Scenario: The log
    When executing query:
      """
      CALL varve.log('HEAD~1::HEAD') YIELD vertices, parents RETURN vertices, size(parents) AS parents
      """
    Then the result should be, in any order:
      | vertices | parents |
      | 3 | 1 |
      | 3 | 1 |

  Scenario: A diff
    When executing query:
      """
      CALL varve.diff('HEAD~1', 'HEAD') YIELD change, kind, dst WHERE kind = 'edge' RETURN change, dst
      """
    Then the result should be, in any order:
      | change | dst |
      | 'remove' | 'c' |
      | 'add' | 'd' |

  Scenario: A node's history
    When executing query:
      """
      CALL varve.history('a') YIELD property, old, new WHERE property = 'n' RETURN old, new
      """
    Then the result should be, in any order:
      | old | new |
      | null | 1 |
      | 1 | 2 |

  Scenario: An algorithm
    When executing query:
      """
      MATCH (a {n: 2}) CALL algo.bfs(a) YIELD node, value RETURN key(node) AS node, value
      """
    Then the result should be, in any order:
      | node | value |
      | 'a' | 0 |
      | 'b' | 1 |
      | 'd' | 1 |

  Scenario: An unknown setting
    When executing query:
      """
      CALL algo.pagerank({dampening: 0.5})
      """
    Then a ArgumentError should be raised at runtime: InvalidArgumentValue
