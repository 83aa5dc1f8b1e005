"""A Gerber file's image, as pieces of copper.

It is read here because gerbonara 1.5 has no block apertures and no mirrored, turned or scaled ones, loses what is
stepped and repeated, and brings a web server with it.
"""
