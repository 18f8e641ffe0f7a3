// Package models holds the example models, for hmlc init.
package models

import "embed"

// Files holds a folder for each example.
//
//go:embed */*
var Files embed.FS
