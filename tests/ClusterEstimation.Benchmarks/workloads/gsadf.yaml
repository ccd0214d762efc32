# The baseline's 10,000 walks. Ours also gives the critical values of the whole BSADF sequence.
method: bubbles.critical-values
sample_size: 1680
min_window: 90
draws: 10000
