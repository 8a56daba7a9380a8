/* The limit on memory that a scheduler or a container has set through Linux's control groups. */
#ifndef MESH_CORE_BASE_CGROUP_H
#define MESH_CORE_BASE_CGROUP_H

/* The least limit, in bytes, of a process's cgroup and of those above it, in version 1 or 2;
 * infinite if there is none. `process` is its folder, such as /proc/self. */
double mesh_cgroup_memory_limit(const char *process);

#endif
