// Package reflectx answers the questions about types and values that package
// reflect has no call for, and names types as users write them.
package reflectx
