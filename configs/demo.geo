// Flow past a cylinder in a channel: quadrangles in the boundary layer, triangles elsewhere.
//
//     mesh-partition --set size=0.05 -n 16 -o channel.h5 demo.geo
//
// Opposite sides have matching nodes, so a spec can make them periodic.

SetFactory("OpenCASCADE");
DefineConstant[size = 0.12]; // of the largest cells

length = 4;
height = 2;
x = 1.2;       // the cylinder's center
radius = 0.25;
layer = 0.45;  // the radius at which the quadrangles end

Point(1) = {0, -height / 2, 0};
Point(2) = {length, -height / 2, 0};
Point(3) = {length, height / 2, 0};
Point(4) = {0, height / 2, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Transfinite Curve{1, 3} = Ceil(length / size) + 1;
Transfinite Curve{2, 4} = Ceil(height / size) + 1;

// The boundary layer is four structured patches.
Point(5) = {x, 0, 0};
For i In {0 : 3}
    Point(10 + i) = {x + radius * Cos(i * Pi / 2), radius * Sin(i * Pi / 2), 0};
    Point(20 + i) = {x + layer * Cos(i * Pi / 2), layer * Sin(i * Pi / 2), 0};
    Line(30 + i) = {10 + i, 20 + i};
EndFor
For i In {0 : 3}
    next = (i + 1) % 4;
    Circle(10 + i) = {10 + i, 5, 10 + next};
    Circle(20 + i) = {20 + i, 5, 20 + next};
    Curve Loop(10 + i) = {30 + i, 20 + i, -(30 + next), -(10 + i)};
    Plane Surface(10 + i) = {10 + i};
EndFor
Delete { Point{5}; } // or it would be a node that no cell uses
rings = Ceil(0.55 / size);
Transfinite Curve{10 : 13, 20 : 23} = Max(Ceil(1.3 / size), 3) + 1;
Transfinite Curve{30 : 33} = rings + 1 Using Progression 2.5 ^ (1 / rings);
Transfinite Surface{10 : 13};
Recombine Surface{10 : 13};

Curve Loop(1) = {1 : 4};
Curve Loop(2) = {20 : 23};
Plane Surface(1) = {1, 2};

Physical Curve("inlet", 1) = {4};
Physical Curve("outlet", 2) = {2};
Physical Curve("bottom", 3) = {1};
Physical Curve("top", 4) = {3};
Physical Curve("cylinder", 5) = {10 : 13};
Physical Surface("fluid", 6) = {1};
Physical Surface("boundary_layer", 7) = {10 : 13};
