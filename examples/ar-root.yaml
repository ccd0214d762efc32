# An interval for a fixed root, which holds at and near 1.
method: bubbles.ar-root
data: {file: simulated-bubble.csv}
