package reflectx

import "sort"

// Sort is slices.SortStableFunc for where speed does not matter, as at start-up. That function adds
// about 17 KB to a binary for each type of element. This one shares its code, but allocates
// if there are several items.
func Sort[T any](items []T, compare func(a, b T) int) {
	if len(items) > 1 {
		sort.SliceStable(items, func(i, j int) bool { return compare(items[i], items[j]) < 0 })
	}
}
