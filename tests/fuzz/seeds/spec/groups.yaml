mesh:
  groups:
    - {name: inlet, plane: {point: [0, 0, 0], normal: [1, 0, 0]}, tolerance: 1e-6}
    - {name: hot, box: {min: [0, 0], max: [1, 1]}}
    - {name: hole, tag: 7, sphere: {center: [0, 1, 0], radius: 0.5}}
    - {field: attribute}
    - {name: rock, field: attribute, values: [3, -9]}
