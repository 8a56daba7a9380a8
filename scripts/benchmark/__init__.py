"""The cases of scripts/bench, their inputs and the peers' drivers."""
