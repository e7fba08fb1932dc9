# yaml-language-server: $schema=../scenario.schema.json
target: ${TARGET:-tcp://localhost:514}
shape-file: day.csv
arrivals: poisson
size: 200..400
