package generate

// tree numbers its nodes level by level from the root, which is drawn on top.
func (b *builder) tree(fanout, depth int) {
	b.router(0.5, 1)
	for level, width := 1, fanout; level <= depth; level, width = level+1, width*fanout {
		for i := range width {
			v := b.router((float64(i)+0.5)/float64(width), 1-float64(level)/float64(depth))
			b.link((v-1)/int32(fanout), v)
		}
	}
}

// grid numbers its nodes row by row from the top left.
func (b *builder) grid(rows, columns int) {
	for row := range rows {
		for column := range columns {
			v := b.router(float64(column), float64(rows-1-row))
			if column > 0 {
				b.link(v-1, v)
			}
			if row > 0 {
				b.link(v-int32(columns), v)
			}
		}
	}
}
