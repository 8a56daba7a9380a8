// A unit box with a spherical hole. Set the size of the tetrahedra with -clmin and -clmax.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Sphere(2) = {0.5, 0.5, 0.5, 0.25};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};

hole() = Surface In BoundingBox{0.2, 0.2, 0.2, 0.8, 0.8, 0.8};
sides() = Surface{:};
sides() -= hole();
Physical Volume("fluid") = {3};
Physical Surface("hole") = {hole()};
Physical Surface("sides") = {sides()};
