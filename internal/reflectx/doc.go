// Package reflectx has the queries about types and values that package reflect
// lacks, and names types as users write them. It also sorts by reflection.
package reflectx
