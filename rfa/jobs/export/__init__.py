"""`rfa export`: the antenna or its unit cell, for other solvers, for CAD and for KiCad."""
