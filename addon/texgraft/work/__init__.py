"""What the operators do, as steps that leave the scene alone until the last one."""
