method: sme.monte-carlo
replications: 300
sample_size: 200
vary: {truth.model: [cir, brock-taste]}
