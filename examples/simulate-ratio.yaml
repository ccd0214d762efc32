# Makes simulated-ratio.csv: a random walk that is explosive from 120 to 150, falls back, and is explosive again from 260.
method: sme.simulate
sample_size: 300
model:
  burn: 0
  shocks: [e]
  initial: {ratio: 100}
  equations:
    - explosive = (time > 120) * (time <= 150) + (time > 260)
    - ratio = if(time == 151, 100, (1 + 0.025 * explosive) * ratio(-1)) + 2 * e
  observed: [ratio]
