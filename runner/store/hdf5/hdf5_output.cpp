#include "runner/store/hdf5/hdf5_output.hpp"

#include <hdf5.h>

#include <algorithm>
#include <array>
#include <vector>

namespace flowlab {
namespace {

hid_t create_hdf5_file(const std::filesystem::path& file) {
  prepare_hdf5();
  // Without buffers a full disk fails the write. HDF5 2 crashes if it fails a dataset's closing.
  const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS), "the file");
  H5Pset_cache(access, 0, 0, 0, 1);
  H5Pset_sieve_buf_size(access, 0);
  return H5Fcreate(file.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access);
}

hid_t stored_type(Hdf5Output::Number type) {
  const std::array types{H5T_STD_U8LE, H5T_STD_I32LE, H5T_STD_I64LE, H5T_IEEE_F64LE};
  return types.at(static_cast<std::size_t>(type));
}

}  // namespace

Hdf5Output::Hdf5Output(const std::filesystem::path& file)
    : file_(create_hdf5_file(file), "the file") {}

void Hdf5Output::text_attribute(const std::string& object, const std::string& name,
                                const std::string& text) {
  const Hdf5Handle type = hdf5_text_type(0);
  const char* characters = text.c_str();
  attribute(object, name, type, type, &characters);
}

void Hdf5Output::number_attribute(const std::string& name, Number type, double value) {
  attribute("/", name, stored_type(type), H5T_NATIVE_DOUBLE, &value);
}

void Hdf5Output::scalar_text(const std::string& path, const std::string& text) {
  const Hdf5Handle type = hdf5_text_type(0);
  Hdf5Handle dataset =
      create_dataset(path, type, Hdf5Handle(H5Screate(H5S_SCALAR), path), H5P_DEFAULT);
  const char* characters = text.c_str();
  check_hdf5(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, &characters), path);
  dataset.close(path);
}

void Hdf5Output::numbers(const std::string& path, Number type, std::size_t rows,
                         const std::function<double(std::size_t)>& at) {
  std::vector<double> values;
  write_blocks(path, stored_type(type), H5T_NATIVE_DOUBLE, rows,
               [&](std::size_t first, std::size_t count) {
                 values.resize(count);
                 for (std::size_t i = 0; i < count; ++i) values[i] = at(first + i);
                 return values.data();
               });
}

void Hdf5Output::fixed_texts(const std::string& path, std::size_t rows,
                             const std::function<std::string_view(std::size_t)>& at) {
  std::size_t width = 1;
  for (std::size_t row = 0; row < rows; ++row) width = std::max(width, at(row).size());
  const Hdf5Handle type = hdf5_text_type(width);
  std::string cells;
  write_blocks(path, type, type, rows, [&](std::size_t first, std::size_t count) {
    cells.assign(count * width, '\0');
    for (std::size_t i = 0; i < count; ++i) at(first + i).copy(&cells[i * width], width);
    return cells.data();
  });
}

void Hdf5Output::variable_texts(const std::string& path, std::size_t rows,
                                const std::function<std::string(std::size_t)>& at) {
  const Hdf5Handle type = hdf5_text_type(0);
  std::vector<std::string> texts;
  std::vector<const char*> cells;
  write_blocks(path, type, type, rows, [&](std::size_t first, std::size_t count) {
    texts.resize(count);
    cells.resize(count);
    for (std::size_t i = 0; i < count; ++i) {
      texts[i] = at(first + i);
      // A null reads as "" and, unlike "", takes no room on the file's heap.
      cells[i] = texts[i].empty() ? nullptr : texts[i].c_str();
    }
    return cells.data();
  });
}

void Hdf5Output::write_blocks(const std::string& path, std::int64_t file_type,
                              std::int64_t memory_type, std::size_t rows,
                              const std::function<const void*(std::size_t, std::size_t)>& block) {
  const hsize_t size = rows;
  const hsize_t chunk = std::min(rows, hdf5_block_rows(H5Tget_size(memory_type)));
  const Hdf5Handle layout(H5Pcreate(H5P_DATASET_CREATE), path);
  if (rows > 0) {
    H5Pset_chunk(layout, 1, &chunk);
    // HDF5 2.0 is built without zlib by default.
    if (H5Zfilter_avail(H5Z_FILTER_DEFLATE) > 0) {
      if (H5Tget_class(file_type) != H5T_STRING) H5Pset_shuffle(layout);
      H5Pset_deflate(layout, 1);
    }
    if (H5Tis_variable_str(file_type) <= 0) H5Pset_fletcher32(layout);
  }
  Hdf5Handle dataset = create_dataset(
      path, file_type, Hdf5Handle(H5Screate_simple(1, &size, nullptr), path), layout);
  for (std::size_t first = 0; first < rows; first += chunk) {
    const std::size_t count = std::min<std::size_t>(chunk, rows - first);
    const Hdf5Block where(dataset, first, count);
    check_hdf5(H5Dwrite(dataset, memory_type, where.in_memory, where.in_file, H5P_DEFAULT,
                        block(first, count)),
               path);
  }
  dataset.close(path);
}

Hdf5Handle Hdf5Output::create_dataset(const std::string& path, std::int64_t type,
                                      std::int64_t space, std::int64_t layout) {
  const Hdf5Handle link(H5Pcreate(H5P_LINK_CREATE), path);
  H5Pset_create_intermediate_group(link, 1);
  return {H5Dcreate2(file_, path.c_str(), type, space, link, layout, H5P_DEFAULT), path};
}

void Hdf5Output::attribute(const std::string& object, const std::string& name,
                           std::int64_t file_type, std::int64_t memory_type, const void* value) {
  const Hdf5Handle space(H5Screate(H5S_SCALAR), name);
  const Hdf5Handle created(H5Acreate_by_name(file_, object.c_str(), name.c_str(), file_type, space,
                                             H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT),
                           name);
  check_hdf5(H5Awrite(created, memory_type, value), name);
}

}  // namespace flowlab
