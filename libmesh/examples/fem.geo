// A 2 by 1 plate of triangles, with a square hole of side 1/2.
size = 0.1;
Point(1) = {0, 0, 0, size};
Point(2) = {2, 0, 0, size};
Point(3) = {2, 1, 0, size};
Point(4) = {0, 1, 0, size};
Point(5) = {0.75, 0.25, 0, size};
Point(6) = {1.25, 0.25, 0, size};
Point(7) = {1.25, 0.75, 0, size};
Point(8) = {0.75, 0.75, 0, size};
For i In {1:4}
    Line(i) = {i, i % 4 + 1};
    Line(i + 4) = {i + 4, i % 4 + 5};
EndFor
Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};

Physical Surface("plate") = {1};
Physical Curve("rim") = {1:4};
Physical Curve("hole") = {5:8};
