"""The product's name and version."""

NAME = "Stockfront"
VERSION = "0.2.0"
