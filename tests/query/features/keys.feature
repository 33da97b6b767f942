Feature: Keys

  Background:
    Given having executed:
      """
      CREATE ({_key: 7})-[:``]->({_key: '007'})
      """

  Scenario: Text that spells an integer is that key
    When executing query:
      """
      MATCH (a {_key: '7'})-[r]->(b) RETURN key(a) AS a, b._key AS b, type(r) AS t, keys(a) AS own
      """
    Then the result should be, in any order:
      | a | b | t | own |
      | 7 | '007' | '' | [] |

  Scenario: A list of keys
    When executing query:
      """
      MATCH (n) WHERE key(n) IN [7, 7.0, '007', null, 8] RETURN count(*) AS n
      """
    Then the result should be, in any order:
      | n |
      | 2 |

  Scenario: Only a parallel edge gets a key
    When executing query:
      """
      MATCH (a)-->(b) CREATE (a)-[r:T]->(b), (a)-[s:T]->(b), (a)-[t:T {_key: 'k'}]->(b)
      RETURN key(r) AS r, size(key(s)) AS s, key(t) AS t
      """
    Then the result should be, in any order:
      | r | s | t |
      | '' | 36 | 'k' |

  Scenario: A key is taken once
    When executing query:
      """
      CREATE ({_key: 7})
      """
    Then a ConstraintVerificationFailed should be raised at runtime: Exists

  Scenario: A key is free again once deleted
    When executing query:
      """
      MATCH (n {_key: 7}) DETACH DELETE n CREATE (:New {_key: 7}) WITH 1 AS one MATCH (m {_key: 7}) RETURN m
      """
    Then the result should be, in any order:
      | m |
      | (:New) |

  Scenario: A key does not change
    When executing query:
      """
      MATCH (n) SET n._key = 8
      """
    Then a Unsupported should be raised at runtime: *
