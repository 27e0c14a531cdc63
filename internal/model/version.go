package model

// Version is the release's version.
const Version = "0.3.0"
