// Package bodies tests, through the front door, what reading and writing a body
// must not do: take more memory than its budget, spend long on a number, refuse a
// usual spelling, or lose a value without a word.
package bodies
