"""Drawing complements exactly uniformly, without listing them. docs/census.md has the argument.

`classes` draws normal forms from `sets`, which walks down the `pieces` of the counter's search by their counts.
"""
