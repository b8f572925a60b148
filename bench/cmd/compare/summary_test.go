package main

func Example_summary() {
	cells := func(stdlib, mvc, gin, sonic float64) map[string]*cell {
		return map[string]*cell{
			"bare": {ns: []float64{1}}, "stdlib": {ns: []float64{stdlib}}, "mvc": {ns: []float64{mvc}},
			"gin": {ns: []float64{gin}}, "sonic": {ns: []float64{sonic}},
		}
	}
	grid{"shop", []string{"bare", "stdlib", "mvc", "gin", "sonic"}, []row{
		{"a", false, cells(100, 25, 50, 25)},
		{"b", false, cells(100, 100, 200, 25)},
		{"c", true, cells(100, 400, 50, 100)},
	}}.summary()
	// Output:
	// shop: mvc's time
	//
	// | Scenario                      | To stdlib | To the fastest of stdlib, gin, echo | To the fastest of all |
	// |-------------------------------|----------:|------------------------------------:|----------------------:|
	// | a                             |      0.25 |                          (gin) 0.50 |          (sonic) 1.00 |
	// | b                             |      1.00 |                       (stdlib) 1.00 |          (sonic) 4.00 |
	// | c                             |      4.00 |                          (gin) 8.00 |            (gin) 8.00 |
	// | Geometric mean of the first 2 |      0.50 |                                0.71 |                  2.00 |
	// | Geometric mean of all 3       |      1.00 |                                1.59 |                  3.17 |
}
