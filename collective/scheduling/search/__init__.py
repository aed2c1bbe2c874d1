"""Our own exact methods. Importing this package is cheap: each method loads Numba when it is needed."""
