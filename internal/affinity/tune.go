package affinity

var T = map[string]float64{"scale": 0.03, "step": 0, "hubs": 16, "tie": 100, "tieS": 8, "link": 1000, "linkC": 0.15, "linkS": 3, "kG": 0.1, "kS": 1, "linkG": 0, "tieG": 0, "uG": 0, "u0": 0.6, "u1": 0.8, "u2": 0.5}
