"""Several solvers on one problem: threads, and the cubes that a cluster works on."""
