$(eval $(call reader,gmsh,GMSH))
