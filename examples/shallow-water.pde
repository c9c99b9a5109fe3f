# Shallow water of depth h and velocity v, under any gravity g. Equations that
# are written as "... = 0" are solved for a derivative.
#   moiety pde examples/shallow-water.pde --vars h,v --degree 4
independent t, x
constant g
h_t + h*v_x + v*h_x = 0
v_t + v*v_x + g*h_x = 0
