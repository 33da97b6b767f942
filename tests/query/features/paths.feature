Feature: Shortest paths

  Background:
    Given having executed:
      """
      CREATE (a {_key: 'a'})-[:T]->({_key: 'b'})-[:T]->(d {_key: 'd'}), (a)-[:T]->({_key: 'c'})-[:T]->(d), (a)-[:U]->(d)
      """

  Scenario: The shortest
    When executing query:
      """
      MATCH p = shortestPath(({_key: 'a'})-[*]->({_key: 'd'})) RETURN p
      """
    Then the result should be, in any order:
      | p |
      | <()-[:U]->()> |

  Scenario: All the shortest of one type, from the far end
    When executing query:
      """
      MATCH p = allShortestPaths((n)-[:T*]->({_key: 'd'})) WHERE key(n) <> 'b' RETURN [x IN nodes(p) | key(x)] AS p
      """
    Then the result should be, in any order:
      | p |
      | ['a', 'b', 'd'] |
      | ['a', 'c', 'd'] |
      | ['c', 'd'] |

  Scenario: None against the arrows
    When executing query:
      """
      OPTIONAL MATCH p = shortestPath(({_key: 'd'})-[*]->({_key: 'a'})) RETURN p
      """
    Then the result should be, in any order:
      | p |
      | null |

  Scenario: A condition on the path is refused
    When executing query:
      """
      MATCH p = shortestPath((a)-[*]->(b)) WHERE length(p) > 1 RETURN p
      """
    Then a Unsupported should be raised at compile time: *
