package textio

// BlameClass makes a conflict in a class's parameters say so, and name the class's own keys first.
func BlameClass(class, reason string, keys []string) (blamedReason string, blamedKeys []string) {
	for _, name := range keys {
		blamedKeys = append(blamedKeys, "classes."+class+"."+name, name)
	}
	return "in the class " + class + ", " + reason, blamedKeys
}
