t,x,y
0
2*x - t^2,
y - t^3
