// Package model builds semidefinite programs.
package model
