# The sine-Gordon equation u_tt = u_xx - sin(u), made polynomial by naming
# s = sin(u) and c = cos(u), and saying how these two change.
#   moiety pde examples/sine-gordon.pde --vars u_t,u_x,c --degree 2
independent t, x
u_tt = u_xx - s
s_t = c*u_t
s_x = c*u_x
c_t = -s*u_t
c_x = -s*u_x
