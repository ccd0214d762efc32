method: bubbles.simulate
sample_size: 20
vary: {seed: [1, 2]}
