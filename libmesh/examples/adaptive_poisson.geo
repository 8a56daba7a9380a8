// The square from -1 to 1 without its lower right quarter, as a few triangles.
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {1, 1, 0};
Point(4) = {-1, 1, 0};
Point(5) = {-1, -1, 0};
Point(6) = {0, -1, 0};
For i In {1:6}
    Line(i) = {i, i % 6 + 1};
EndFor
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};

Physical Surface("domain") = {1};
Physical Curve("wall") = {1:6};
MeshSize{1:6} = 0.5;
