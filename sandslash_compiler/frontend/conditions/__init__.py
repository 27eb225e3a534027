"""The language of `where`: its syntax tree, its parser and its normal form."""
