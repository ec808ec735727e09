# The standard board with a sensor of 48 pixels, so that a scan takes seconds in Icarus.
version: 1
chip: lm98722
sensor:
  extends: colour-ccd
  activePixels: 48
  # The profile's rows are 12 lines apart. The example's host does not realign the colours, so here they see the same line.
  rows:
    - { colour: red, lineOffset: 0, responsivity: [1.4, 0, 0] }
    - { colour: green, lineOffset: 0, responsivity: [0, 1.9, 0] }
    - { colour: blue, lineOffset: 0, responsivity: [0, 0, 1.3] }
# Short lines need a bright lamp.
optics:
  illuminanceLux: 75000
