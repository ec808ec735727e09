version: 1
sensor: { extends: colour-ccd, name: sample-ccd, activePixels: 200 }
optics: { fallOff: 0.2, illuminanceLux: 30000 }
assume: { page1: writable }
wiring:
  outputs: [B, G, R]
link:
  wireOrder:
    lvds: { TXOUT0: [0, 1, 2, 3, 4, 5, 6] }
