/* The one file of this folder that the commands link. */
#include "input/formats/formats.h"

/* Any netCDF file passes, since its names may lie beyond the head. The reader tells the rest. */
bool mesh_is_exodus(const mesh_head *head)
{
    static const char *const classic[] = {"CDF\1", "CDF\2", "CDF\5"};
    static const char *const in_hdf5[] = {"_NCProperties", "_Netcdf4Dimid", "_nc3_strict",
                                          "floating_point_word_size"};
    for (int i = 0; i < MESH_LENGTH(classic); i++)
        if (mesh_head_holds(head, 4, classic[i]))
            return true;
    for (int i = 0; mesh_head_holds(head, 8, "\211HDF\r\n") && i < MESH_LENGTH(in_hdf5); i++)
        if (mesh_head_holds(head, head->length, in_hdf5[i]))
            return true;
    return false;
}
