"""Every change to a gym. Each takes a gym and gives a new one."""
