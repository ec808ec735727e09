# The standard board with a sensor of 48 pixels, so that a scan takes seconds in Icarus.
version: 1
chip: lm98722
sensor:
  extends: colour-ccd
  activePixels: 48
# Short lines need a bright lamp.
optics:
  illuminanceLux: 75000
