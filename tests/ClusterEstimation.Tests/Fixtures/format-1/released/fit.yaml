method: sme.fit
data: {file: prices.csv}
model: brock-taste
ratio: 5
points: 8
starts: 2
profile_points: 3
draws: 99
