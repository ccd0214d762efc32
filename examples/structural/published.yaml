# Published targets whose correlations are unknown, with worst-case errors: Cocci and Plagborg-Møller's example.
method: sme.fit
model:
  parameters: {b1: {start: 0}, b2: {start: 0}}
  moments:
    - {simulated: b1, data: 1.1, se: 0.1}
    - {simulated: b1 + b2, data: 0.8, se: 0.2}
    - {simulated: 2 * b2, data: -0.1, se: 0.05}
