"""The antenna and its unit cell in three dimensions, for other solvers and for CAD."""
