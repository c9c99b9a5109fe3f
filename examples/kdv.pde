# The Korteweg-de Vries equation for shallow waves. It has infinitely many laws;
# the first three are mass, momentum and energy.
#   moiety pde examples/kdv.pde --order 4 --degree 4
independent t, x
u_t = -u*u_x - u_xxx
