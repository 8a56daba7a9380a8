// A unit square, periodic in both directions: triangles on the left, quadrangles on the right.
size = 1 / 32;

Point(1) = {0, 0, 0, size};
Point(2) = {0.5, 0, 0, size};
Point(3) = {1, 0, 0, size};
Point(4) = {0, 1, 0, size};
Point(5) = {0.5, 1, 0, size};
Point(6) = {1, 1, 0, size};

Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {4, 5};
Line(4) = {5, 6};
Line(5) = {1, 4};
Line(6) = {2, 5};
Line(7) = {3, 6};
Transfinite Curve{1:4} = Round(0.5 / size) + 1;
Transfinite Curve{5:7} = Round(1 / size) + 1;

Curve Loop(1) = {1, 6, -3, -5};
Plane Surface(1) = {1};
Curve Loop(2) = {2, 7, -4, -6};
Plane Surface(2) = {2};
Transfinite Surface{2};
Recombine Surface{2};

Physical Surface("fluid") = {1, 2};
Physical Curve("south") = {1, 2};
Physical Curve("north") = {3, 4};
Physical Curve("west") = {5};
Physical Curve("east") = {7};
