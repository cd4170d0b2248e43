"""The product's name and version."""

NAME = "Stockfront"
VERSION = "0.1.0"
