// The upper half of a cylinder's front, in radii: 46 wall layers, and Delaunay triangles that are finest in the bow shock.
// To make the mesh: gmsh -2 -algo del2d cylinder-half.geo && gzip -9n cylinder-half.msh
r = 1 + 4e-5*(1.15^46 - 1)/0.15;
Point(1) = {0, 0, 0};
Point(2) = {0, 1, 0};
Point(3) = {-1, 0, 0};
Point(4) = {-r, 0, 0};
Point(5) = {0, r, 0};
Point(6) = {-1.9, 0, 0};
Point(7) = {0, 3.4, 0};
Circle(1) = {2, 1, 3};
Circle(2) = {5, 1, 4};
Line(3) = {2, 5};
Line(4) = {3, 4};
Line(5) = {4, 6};
Ellipse(6) = {6, 1, 7, 7};
Line(7) = {7, 5};
Curve Loop(1) = {3, 2, -4, -1};
Curve Loop(2) = {-7, -6, -5, -2};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Transfinite Curve{1, 2} = 31;
Transfinite Curve{3, 4} = 47 Using Progression 1.15;
Transfinite Surface{1} = {2, 5, 4, 3};

// From Mach 5 to 20, the shock is near the parabola x = -1.42 + y²/4.2.
Field[1] = MathEval;
Field[1].F = "0.025*(1 + 4*Abs(x + 1.42 - y*y/4.2) + 0.4*y*y)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Physical Curve("cylinder") = {1};
Physical Curve("inflow") = {6};
Physical Curve("outflow") = {3, 7};
Physical Curve("axis") = {4, 5};
Physical Surface("gas") = {1, 2};
