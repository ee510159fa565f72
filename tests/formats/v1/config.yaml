format: 1
seed: 2
studies: {kept: study.yaml}
presets:
  small: {studies: {kept: {realisations: 4}}}
