Feature: What is done early, late or once

  Background:
    Given having executed:
      """
      CREATE ({_key: 'a', x: 1})-[:T]->({_key: 'b', x: 5})-[:T]->({_key: 'c', x: 0})
      """
    Given having executed:
      """
      CREATE ({_key: 'd'})
      """

  Scenario: A node that one pattern finds in two versions
    When executing query:
      """
      MATCH (a)-->(b) AS OF 'HEAD~1', (b)-->(c) RETURN key(a) AS a
      """
    Then the result should be, in any order:
      | a |
      | 'a' |

  Scenario: The same from its far end
    When executing query:
      """
      MATCH (a)-->(b) AS OF 'HEAD~1', ({_key: 'c'})<--(b) RETURN key(a) AS a
      """
    Then the result should be, in any order:
      | a |
      | 'a' |

  Scenario: The same in a subquery
    When executing query:
      """
      MATCH (n) WHERE NOT EXISTS { (n)-->(b) AS OF 'HEAD~1', (b)-->() } RETURN key(n) AS n
      """
    Then the result should be, in any order:
      | n |
      | 'b' |
      | 'c' |
      | 'd' |

  Scenario: A WITH hides nothing from outside its subquery
    When executing query:
      """
      MATCH (n) WHERE COUNT { MATCH (m {_key: 'c'}) WITH m MATCH (n)-->(m) } = 1 RETURN key(n) AS n
      """
    Then the result should be, in any order:
      | n |
      | 'b' |

  Scenario: Nor does one that aggregates
    When executing query:
      """
      MATCH (n) WHERE EXISTS { MATCH (m) WITH count(m) AS all WHERE n.x > all } RETURN key(n) AS n
      """
    Then the result should be, in any order:
      | n |
      | 'b' |

  Scenario: A node of another version is deleted twice
    When executing query:
      """
      MATCH (n {_key: 'b'})--() AS OF 'HEAD' DETACH DELETE n WITH count(*) AS rows MATCH (m) RETURN rows, count(m) AS left
      """
    Then the result should be, in any order:
      | rows | left |
      | 2 | 3 |

  Scenario: A merge finds the integer key that it gave
    When executing query:
      """
      MATCH (a {_key: 'a'}) UNWIND [7, 7] AS k MERGE (a)-[r:K {_key: k}]->(a) RETURN count(DISTINCT r) AS n
      """
    Then the result should be, in any order:
      | n |
      | 1 |

  Scenario: A division waits for the match
    When executing query:
      """
      MATCH (a)-->(b) WHERE 10 / a.x > 2 RETURN key(a) AS a
      """
    Then the result should be, in any order:
      | a |
      | 'a' |

  Scenario: And for its guard
    When executing query:
      """
      MATCH (a)--(b) WHERE (a.x <> 0 OR b.x = 99) AND 10 / a.x > 2 RETURN key(a) AS a
      """
    Then the result should be, in any order:
      | a |
      | 'a' |

  Scenario: A later CREATE sees all of the one before
    When executing query:
      """
      UNWIND [1, 2] AS i CREATE (:A) CREATE (b {n: COUNT { (:A) }}) RETURN b.n AS n
      """
    Then the result should be, in any order:
      | n |
      | 2 |
      | 2 |

  Scenario: A statement has one time
    When executing query:
      """
      UNWIND range(1, 5000) AS i RETURN count(DISTINCT datetime()) AS n, min(timestamp() - datetime().epochMillis) AS gap
      """
    Then the result should be, in any order:
      | n | gap |
      | 1 | 0 |

  Scenario: Each path draws its own number
    When executing query:
      """
      MATCH (a {_key: 'a'}), (c {_key: 'c'}) CREATE (a)-[:T]->(c) WITH a MATCH (a)-[*1..2]->(z) WITH DISTINCT z, rand() AS r RETURN count(*) AS n
      """
    Then the result should be, in any order:
      | n |
      | 3 |

  Scenario: A chain would draw twice
    When executing query:
      """
      RETURN 0.5 < rand() < 0.5
      """
    Then a Unsupported should be raised at compile time: *

  Scenario: A shortest path of one hop
    When executing query:
      """
      MATCH p = shortestPath((a)-->(b)) RETURN p
      """
    Then a Unsupported should be raised at compile time: *

  Scenario: What a call yields must go somewhere
    When executing query:
      """
      MATCH (n) CALL varve.log() YIELD version
      """
    Then a SyntaxError should be raised at compile time: InvalidClauseComposition
