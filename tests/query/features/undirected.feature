Feature: An undirected database

  Background:
    Given having executed:
      """
      CREATE ({_key: 2})-[:T]-(a {_key: 1}), (a)-[:T]->(a)
      """

  Scenario: Arrows match either way, and a loop once
    When executing query:
      """
      MATCH (a)-[r]->(b) RETURN key(a) AS a, key(b) AS b, key(startNode(r)) AS s
      """
    Then the result should be, in any order:
      | a | b | s |
      | 1 | 2 | 1 |
      | 2 | 1 | 1 |
      | 1 | 1 | 1 |

  Scenario: MERGE finds the edge from its other end
    When executing query:
      """
      MATCH (a {_key: 1}), (b {_key: 2}) MERGE (b)<-[:T]-(a) RETURN COUNT { (b)--() } AS n
      """
    Then the result should be, in any order:
      | n |
      | 1 |
