"""All the Vuza canons of a period. docs/census.md has the method and its proofs."""
