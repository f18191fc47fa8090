#include "meanwave/geometry/box_tree.hpp"

#include "meanwave/base/parallel.hpp"

namespace meanwave {

BoxTree::BoxTree(std::span<const Point> points, const std::function<bool(const Box&)>& splits)
    : boxes_{{0, length(points), 0}} {
  struct Member {
    Point point;
    int index;
  };
  std::vector<Member> members;
  for (const Point point : points) members.push_back({point, length(members)});
  for (int index = 0; index < length(boxes_); ++index) {
    check_interrupt();
    const auto [first, count, level] =
        std::tuple(boxes_[index].first, boxes_[index].count, boxes_[index].level);
    const auto own = std::span(members).subspan(first, count);
    Rectangle bounds;
    for (const Member& member : own) bounds.include(member.point);
    boxes_[index].bounds = bounds;
    if (count < 2 || !splits(boxes_[index])) continue;
    const auto along = bounds.sides().x >= bounds.sides().y ? &Point::x : &Point::y;
    std::ranges::nth_element(own, own.begin() + count / 2, {},
                             [along](const Member& member) { return member.point.*along; });
    boxes_[index].child = length(boxes_);
    boxes_.push_back({first, count / 2, level + 1});
    boxes_.push_back({first + count / 2, count - count / 2, level + 1});
  }
  for (const Member& member : members) order_.push_back(member.index);
}

}  // namespace meanwave
