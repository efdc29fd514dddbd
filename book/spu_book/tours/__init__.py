"""The paper's travelling-salesperson tables, and the fronts that they are scored against."""
