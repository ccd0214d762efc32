# Makes simulated-regions.csv: four related random walks with drift. All but west are explosive from 81 to 105.
method: sme.simulate
sample_size: 140
model:
  burn: 0
  shocks: [common, e1, e2, e3, e4]
  initial: {north: 100, south: 100, east: 100, west: 100}
  equations:
    - root = 1 + 0.02 * (time > 80) * (time <= 105) - 0.03 * (time > 105) * (time <= 120)
    - north = root * north(-1) + 0.1 + common + e1
    - south = root * south(-1) + 0.1 + common + e2
    - east = root * east(-1) + 0.1 + common + e3
    - west = west(-1) + 0.1 + common + e4
  observed: [north, south, east, west]
