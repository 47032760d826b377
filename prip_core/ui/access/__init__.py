"""Who gets in: nothing is asked on loopback, and a password or OIDC sign-in anywhere else."""
