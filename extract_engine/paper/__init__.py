"""EXTRACT (Blalock and Guttag, ICDM 2016), a module a step."""
