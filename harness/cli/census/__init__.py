"""The commands about the census of Vuza canons."""
