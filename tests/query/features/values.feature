Feature: Times, text and numbers

  Scenario: Grouping by month
    When executing query:
      """
      UNWIND ['2004-04-16T09:30Z', '2004-05-01T01:00+02:00', '2004-05-02'] AS t
      RETURN toString(date.truncate('month', datetime(t))) AS month, count(*) AS n
      """
    Then the result should be, in any order:
      | month | n |
      | '2004-04-01' | 2 |
      | '2004-05-01' | 1 |

  Scenario: Parts and comparisons
    When executing query:
      """
      WITH datetime({epochSeconds: 1104537600}) AS t RETURN [t.year, t.week, t.dayOfWeek] AS parts, t > date('2004-12-31') AS later
      """
    Then the result should be, in any order:
      | parts | later |
      | [2005, 53, 6] | true |

  Scenario: Characters, not bytes
    When executing query:
      """
      RETURN [size('é😀'), toUpper('é'), substring('aé😀b', 1, 2), right('é😀', 1), 'Ann' =~ '(?i)a.*'] AS x
      """
    Then the result should be, in any order:
      | x |
      | [2, 'É', 'é😀', '😀', true] |

  Scenario: Integers and floats compare exactly
    When executing query:
      """
      RETURN 9007199254740993 = 9007199254740992.0 AS x
      """
    Then the result should be, in any order:
      | x |
      | false |

  Scenario: No integer wraps
    When executing query:
      """
      RETURN -9223372036854775808 / -1
      """
    Then a ArithmeticError should be raised at runtime: IntegerOverflow

  Scenario: Durations are refused
    When executing query:
      """
      RETURN duration('P1D')
      """
    Then a Unsupported should be raised at compile time: *

  Scenario: Rounding to whole powers of ten is exact
    When executing query:
      """
      RETURN round(123456789012.0, -9) AS a, round(5.0, -400) AS b, round(2.5, 400) AS c
      """
    Then the result should be, in any order:
      | a | b | c |
      | 123000000000.0 | 0.0 | 2.5 |

  Scenario: A percentile that falls on an item
    When executing query:
      """
      UNWIND range(1, 100) AS i RETURN percentileDisc(i, 0.07) AS a, percentileDisc(i, 0.55) AS b
      """
    Then the result should be, in any order:
      | a | b |
      | 7 | 55 |
