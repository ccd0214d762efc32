method: bubbles.simulate
sample_size: 2000
vary: {phi: [0, 40]}
