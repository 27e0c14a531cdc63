package bridge

// spareRoom is how many requested Data a node can take with no action.
type spareRoom struct {
	node    int32
	packets int64
}
