#include "common.hpp"
#include "meanwave/special/bessel.hpp"
#include "meanwave/translation/graf.hpp"

namespace meanwave::bindings {
namespace {

py::tuple mantissas_and_exponents(const WideVector& ladder) {
  ComplexVector mantissas;
  std::vector<int> exponents;
  for (const Wide& value : ladder) {
    mantissas.push_back(value.mantissa());
    exponents.push_back(value.exponent());
  }
  return py::make_tuple(to_array(mantissas), to_array(exponents));
}

}  // namespace

void bind_special(py::module_& module) {
  module.def("bessel_j",
             [](Complex z, int top) { return mantissas_and_exponents(bessel_j(z, top)); });
  module.def("hankel", [](Complex z, int top) { return mantissas_and_exponents(hankel(z, top)); });
  module.def("real_bessel_j", [](double x, int top) {
    RealVector values(top + 1);
    bessel_j(x, top, values.data());
    return to_array(values);
  });
  module.def("significant_orders", significant_orders);

  py::native_enum<Translation>(module, "Translation", "enum.Enum")
      .value("regular_to_regular", Translation::regular_to_regular)
      .value("outgoing_to_outgoing", Translation::outgoing_to_outgoing)
      .value("outgoing_to_regular", Translation::outgoing_to_regular)
      .finalize();
  module.def("translation_matrix",
             [](Translation form, Complex k, double x, double y, int rows, int columns) {
               return to_array(translation_matrix(form, k, {x, y}, rows, columns))
                   .reshape({2 * rows + 1, 2 * columns + 1});
             });
}

}  // namespace meanwave::bindings
