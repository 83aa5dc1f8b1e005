"""Real copper: its faces, their impedance, and what they and its thickness add to the kernel of a thin sheet.

A face has the skin effect of a foil of finite thickness, through its plating, times Hammerstad and Jensen's factor for
its roughness. Every solver takes the result through the stack's spectral kernel.
"""
